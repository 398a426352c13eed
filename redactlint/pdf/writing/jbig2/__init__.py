"""Encode one-bit images as lossless JBIG2 (ITU-T T.88), which no library with wheels does."""
