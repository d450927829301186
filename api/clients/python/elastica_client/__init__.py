"""A client for elasticad, on the standard library alone. Requests and answers are the API's JSON."""
from ._client import Elastica
from ._encoding import item_file
from ._transport import ElasticaError

__all__ = ["Elastica", "ElasticaError", "item_file"]
