"""When and at what quality the picture is drawn."""
