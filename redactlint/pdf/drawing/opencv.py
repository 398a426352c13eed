"""OpenCV, on one thread: the workers already fill the cores."""

import cv2

cv2.setNumThreads(0)

__all__ = ["cv2"]
