"""Makes one call through the installed wheel. call.mjs is the same for the npm package."""
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from elastica_client import Elastica, ElasticaError, item_file

call = json.loads(sys.stdin.read().replace('"$nan"', "NaN"),
                  object_hook=lambda value: Path(value["$path"]) if "$path" in value else value)
args = call["args"]
for item in args[0] if args and isinstance(args[0], list) else []:
    if "file" in item:
        item["file"] = item_file(item["file"])
options = call["options"] | ({"key": call["key"]} if call["key"] else {})
outcome = {"results": []}
try:
    value = getattr(Elastica(call["url"], **call["settings"]), call["method"])(*args, **options)
    if isinstance(value, Iterator):
        outcome["results"].extend(value)
    else:
        outcome["value"] = value.decode() if isinstance(value, bytes) else value
except ElasticaError as error:
    outcome["error"] = {"message": str(error), "status": error.status, "problem": error.problem}
except (TypeError, ValueError) as error:
    outcome["error"] = {"misuse": str(error)}
print(json.dumps(outcome))
