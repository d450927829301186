"""Holds real traffic against api/openapi.yaml."""
import json
from pathlib import Path

import jsonschema
import yaml

SPEC_FILE = Path(__file__).resolve().parents[3] / "api" / "openapi.yaml"


def _closed(node, root):
    """The node with references and allOf written out. Clients must allow fields that they do not know, but
    here one that the spec leaves out is a fault."""
    if isinstance(node, list):
        return [_closed(item, root) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        target = root
        for key in node["$ref"].split("/")[1:]:
            target = target[key]
        return _closed(target, root)
    node = {key: _closed(value, root) for key, value in node.items()}
    for base in node.pop("allOf", []):
        node["properties"] = base["properties"] | node["properties"]
        node["required"] = base.get("required", []) + node.get("required", [])
    if "properties" in node:
        node.pop("unevaluatedProperties", None)
        node["additionalProperties"] = False
    return node


_RAW = yaml.load(SPEC_FILE.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
SPEC = _closed(_RAW, _RAW)
SCHEMAS = SPEC["components"]["schemas"]


def validate(value, schema):
    jsonschema.Draft202012Validator(schema).validate(value)


def checked(reply, route, method="post"):
    """The reply, once its status, media type, headers and body are found to be as the spec says."""
    responses = SPEC["paths"][route][method]["responses"]
    response = responses.get(str(reply.status)) or responses[f"{reply.status // 100}XX"]
    for name, header in response.get("headers", {}).items():
        assert name in reply.headers or not header.get("required"), name
    if "content" not in response:
        assert not reply.body
        return reply
    media_type = reply.headers.get_content_type()
    schema = response["content"][media_type]["schema"]
    if media_type == "application/x-ndjson":
        for line in reply.lines():
            validate(line, SCHEMAS["BatchResult"])
    elif media_type.endswith("json"):
        validate(json.loads(reply.body), schema)
    if media_type == "application/problem+json":
        assert reply.json()["status"] == reply.status
    return reply


def post(daemon, target, body, headers=None, status=200):
    reply = checked(daemon.post(target, body, headers), target.partition("?")[0])
    assert reply.status == status, reply
    return reply
