import sys
from pathlib import Path

# The benchmarks are scripts, which import their neighbours by bare name.
sys.path.insert(0, str(Path(__file__).parents[2] / "benchmarks"))
