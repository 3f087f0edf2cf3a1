"""Pictures from files, as linear light."""
