"""The files of the text models: from AUTOSEG_MODELS, or once from their publisher's hub."""

import contextlib
import hashlib
import importlib
import os
import re
import sys
from pathlib import Path
from typing import Any

from .._base.errors import AutosegError

RECOGNISER = "PaddlePaddle/PP-OCRv6_small_rec_onnx"
SIFTER = "PaddlePaddle/PP-OCRv6_tiny_rec_onnx"
DETECTOR = "PaddlePaddle/PP-OCRv6_tiny_det_onnx"
NETWORK, SETTINGS = "inference.onnx", "inference.yml"

HASHES = {
    RECOGNISER: "5435fd747c9e0efe15a96d0b378d5bd157e9492ed8fd80edf08f30d02fa24634",
    SIFTER: "9ef676d6ed3c88256a2d92c640c44f25b0c40947e111b14b8be8f594091563e6",
    DETECTOR: "193bab7a04fca699a6c82e6abb5b81bdb28177f0abd4062552b04908dafb19f8",
}
"""SHA-256 of each `NETWORK`."""
_REVISIONS = {  # so that a new upload does not break the hash
    RECOGNISER: "b8f84f0b80c529de40b4fbb3544b84fa7233a513",
    SIFTER: "2612ab37152ae0a677521bae4e1e3d4fb4cf7c30",
    DETECTOR: "2ba1506c0380b8f0b03dd142459aac66d4421f6c",
}


def extra(module: str) -> Any:
    """A module of the extra."""
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # read as onnxruntime loads
    os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise AutosegError(
            f"reading text needs the extra `text` of autoseg-gui ({error}). Run "
            '`pip install "autoseg-gui[text]"`, or in a clone `pip install ".[text]"`.'
        ) from error


def read(model: str, name: str) -> bytes:
    """One file of a model, which is a hub repository or a folder. A known hash is checked."""
    is_folder = model not in HASHES and os.path.isdir(os.path.expanduser(model))
    is_own = is_folder or os.environ.get("AUTOSEG_MODELS")
    if is_folder:
        path = Path(model, name).expanduser()
    else:
        path = _in_models_folder(model, name) if is_own else _from_hub(model, name)
    try:
        data = path.read_bytes()
    except OSError as error:
        raise AutosegError(f"cannot read the text model's file {path}: {error.strerror}") from error
    stored = path.resolve()
    # The hub's cache names a large file by its hash.
    by_name = stored.name if not is_own and re.fullmatch("[0-9a-f]{64}", stored.name) else None
    expected = HASHES.get(model, by_name) if name == NETWORK else None
    if expected and (found := hashlib.sha256(data).hexdigest()) != expected:
        if not is_own:
            stored.unlink(missing_ok=True)
            path.unlink(missing_ok=True)
        raise AutosegError(
            f"{path} is damaged or another model: its SHA-256 hash is {found}, not {expected}. "
            + (f"Replace it with that of {_page(model)}." if is_own else "It has been removed.")
        )
    return data


def _page(model: str) -> str:
    return f"https://huggingface.co/{model}"


def _in_models_folder(model: str, name: str) -> Path:
    folder = Path(os.environ["AUTOSEG_MODELS"]).expanduser()
    places = [folder / subfolder / name for subfolder in (model, model.rpartition("/")[2])]
    if found := next(filter(Path.is_file, places), None):
        return found
    raise AutosegError(
        f"AUTOSEG_MODELS is set, so nothing is downloaded, but {places[1]} is missing. Put the "
        f"file of {_page(model)} there, or unset the variable."
    )


def _from_hub(model: str, name: str) -> Path:
    hub, pinned = extra("huggingface_hub"), _REVISIONS.get(model)
    try:
        for revision in pinned, None:
            if isinstance(
                cached := hub.try_to_load_from_cache(model, name, revision=revision), str
            ):
                return Path(cached)
        if sys.stderr is not None:
            notice = f"autoseg: downloading {name} of the text model {_page(model)} (once)"
            print(notice, file=sys.stderr, flush=True)
        if pinned:
            # If the hub lacks that revision, its newest will do, and the hash still decides.
            with contextlib.suppress(Exception):
                return Path(hub.hf_hub_download(model, name, revision=pinned))
        return Path(hub.hf_hub_download(model, name))
    except Exception as error:  # the client raises its own, and those of the network and the disk
        reason = str(error.__cause__ or error).strip().partition("\n")[0]
        raise AutosegError(
            f"cannot download {name} of the text model {_page(model)}: {reason}\n"
            "Run `autoseg doctor --fetch-models` once while online. Or get the model's files on "
            f"another machine, put them in FOLDER/{model.rpartition('/')[2]}, and set "
            "AUTOSEG_MODELS to FOLDER."
        ) from error
