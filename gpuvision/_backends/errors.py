"""What a device can raise."""


class DeviceError(RuntimeError):
    """A device failed to compile or run a kernel."""

    __module__ = "gpuvision"


class DeviceUnavailableError(DeviceError):
    """The device that was asked for is missing or cannot be used in this process."""

    __module__ = "gpuvision"


class DeviceMemoryError(DeviceError, MemoryError):
    """The device has too little memory for the call."""

    __module__ = "gpuvision"


class BackendMissing(Exception):
    """A backend offers no device. `broken` tells "installed but failing" from "absent or no hardware"."""

    def __init__(self, reason: str, remedy: str, *, broken: bool = False) -> None:
        super().__init__(reason)
        self.reason = reason
        self.remedy = remedy
        self.broken = broken
