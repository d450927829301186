"""Usage: spec_to_json.py YAML JSON. The build runs it to make what the daemon serves as /openapi.json."""
import json
import re
import sys
from pathlib import Path

import yaml  # type: ignore[import]

# OpenAPI is written in YAML 1.2, where 1e-6 is a number. PyYAML reads 1.1, where it would be text.
EXPONENT_FORM = re.compile(r"^[-+]?[0-9]+(\.[0-9]*)?[eE][-+]?[0-9]+$")

yaml.SafeLoader.add_implicit_resolver("tag:yaml.org,2002:float", EXPONENT_FORM, list("-+0123456789"))
spec = yaml.safe_load(Path(sys.argv[1]).read_bytes())
Path(sys.argv[2]).write_text(json.dumps(spec, ensure_ascii=False, allow_nan=False) + "\n", "utf-8")
