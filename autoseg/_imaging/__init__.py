"""Resampling, blurring, morphology and blobs."""
