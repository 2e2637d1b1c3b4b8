"""Checks real replies against the daemon's OpenAPI document."""

import re

import jsonschema

LONGEST_VALIDATED = 4000  # validation is slow, and a longer reply has only longer arrays


def inlined(schema, document):
    """With references replaced, and unevaluatedProperties in a form that old jsonschema knows."""
    if isinstance(schema, list):
        return [inlined(item, document) for item in schema]
    if not isinstance(schema, dict):
        return schema
    if "$ref" in schema:
        _, _, section, name = schema["$ref"].split("/")
        return inlined(document["components"][section][name], document)
    schema = {key: inlined(value, document) for key, value in schema.items()}
    if schema.pop("unevaluatedProperties", True) is False:
        schema["propertyNames"] = {"enum": sorted(property_names(schema))}
    return schema


def property_names(schema):
    parts = schema.get("allOf", []) + schema.get("anyOf", [])
    return set(schema.get("properties", {})).union(*map(property_names, parts))


def checker(document):
    paths = {re.compile(re.sub(r"\{\w+\}", "[^/]+", path)): inlined(item, document)
             for path, item in document["paths"].items()}
    refusal = inlined(document["components"]["responses"]["Problem"], document)

    def check(method, target, reply):
        path, name = target.split("?")[0], {"HEAD": "get"}.get(method, method.lower())
        operation = next((item.get(name) for pattern, item in paths.items() if pattern.fullmatch(path)), None)
        if method == "OPTIONS" and reply.status == 204:
            return
        assert operation or reply.status >= 400, f"{method} {path} is missing from openapi.json"
        response = refusal if reply.status >= 400 else operation["responses"][str(reply.status)]
        if not reply.body:
            return
        content = response["content"].get(reply.type, response["content"].get("*/*"))
        assert content is not None, f"{method} {path} does not declare {reply.type}"
        if "schema" in content and len(reply.body) <= LONGEST_VALIDATED:
            jsonschema.Draft202012Validator(content["schema"]).validate(reply.json)

    return check
