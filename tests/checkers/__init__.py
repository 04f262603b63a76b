"""What checks GPU code on a machine that has no GPU. docs/devices.md says what each checker catches."""

import os

import pytest


class KernelFault(AssertionError):
    """A checker saw a kernel, or the code that launches it, do what a GPU does not allow."""


def missing(reason):
    """CI must not pass for want of a checker, but a user need not install them all."""
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)
