"""The exceptions and the warnings. Their messages are those of the command, with keywords for its flags."""


class Error(Exception):
    """Why roundel stopped."""


class UsageError(Error, ValueError):
    """An option is out of range, or contradicts another."""


class DataError(Error, ValueError):
    """The table is missing or damaged, or holds nothing to draw."""


class DeviceError(Error, RuntimeError):
    """The graphics adapter is missing or failed, or roundel itself did."""


class WriteError(Error, OSError):
    """The output could not be written."""


class SkippedRowsWarning(UserWarning):
    """Some rows could not be used. Rows are counted from 1."""


class MapWarning(UserWarning):
    """The map shows something that is probably not meant, such as a sum of rates. `strict` makes it an error."""
