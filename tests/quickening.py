"""Settings that must be made before numpy and Textual are imported. They only save time."""

import gc
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already run side by side
os.environ.setdefault("TEXTUAL_FPS", "10")
gc.set_threshold(50_000, 20, 100)
