"""The compiled decoding of VNC's pictures."""
