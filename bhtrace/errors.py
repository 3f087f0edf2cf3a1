"""The errors that users are meant to see, without a traceback."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause."""


class DownloadError(InputError):
    """A page could not fetch a file, which may come if it is asked for again."""


class GraphicsError(RuntimeError):
    """This machine's OpenGL cannot do the work. The message says what to try."""


class NotReadyError(Exception):
    """Users never see this one. A browser is still at work on something, and `in_background` is to ask again."""
