"""Draws the README's picture: the demo's sheet, reduced."""

import subprocess
import sys
from pathlib import Path

from PIL import Image

if __name__ == "__main__":
    path = Path(__file__).with_suffix(".png")
    subprocess.run([sys.executable, "-m", "gpuvision", "demo", "-o", path], check=True)
    sheet = Image.open(path)
    sheet.thumbnail((1000, 1000), Image.Resampling.LANCZOS)
    sheet.quantize(48).save(path, optimize=True)
