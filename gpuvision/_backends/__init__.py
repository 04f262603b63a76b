"""Devices: one small interface, its three implementations, and how one of them is chosen."""
