"""The packages whose names `autoseg.compat` passes on."""

from autoseg.compat import _borrowed

hiddenimports = sorted(set(_borrowed.PACKAGES.values()))
