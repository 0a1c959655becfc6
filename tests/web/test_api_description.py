from collections import defaultdict
from enum import Enum
from typing import get_args

from pydantic import BaseModel

from rlcr.site.api import api


def _named_types(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel | Enum):
        yield annotation
    fields = annotation.model_fields.values() if hasattr(annotation, "model_fields") else ()
    for inner in [*get_args(annotation), *(field.annotation for field in fields)]:
        yield from _named_types(inner)


def test_no_two_types_share_a_name_for_one_would_be_described_as_the_other():
    operations = [
        operation
        for router in api._get_bound_routers()
        for path in router.path_operations.values()
        for operation in path.operations
    ]
    modules = defaultdict(set)
    for operation in operations:
        for model in [*operation.models, *operation.response_models.values()]:
            for each in _named_types(model):
                modules[each.__name__].add(each.__module__)
    assert "CaseOut" in modules
    assert {name: found for name, found in modules.items() if len(found) > 1} == {}
