"""Why a target matches or does not."""
