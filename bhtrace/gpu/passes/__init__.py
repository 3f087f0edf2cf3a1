"""From the transfer texture to light: one module for each thing that is drawn."""
