"""The viewer in a browser: a WebGL2 device, a canvas window, the page, and the command that writes the site."""
