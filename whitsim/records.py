"""The base of every immutable, validated record, and plain wording for what validation finds."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, TypeAdapter, ValidationError

from whitsim.errors import InputError, unknown

# Well above any real quantity, and low enough that products of several inputs cannot overflow.
LARGEST = 1e18

Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-LARGEST, le=LARGEST)]
Amount = Annotated[Number, Field(ge=0)]
Positive = Annotated[Number, Field(gt=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Whole = Annotated[
    int,
    Field(strict=True),
    BeforeValidator(lambda value: int(value) if isinstance(value, float) and value.is_integer() else value),
]


def _tidy(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    return " ".join(text.split())


Name = Annotated[str, AfterValidator(_tidy)]
# One of a fixed set of words, in any letter case.
AnyCase = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def file_keys(cls) -> list[str]:
        """The record's keys as files spell them."""
        return [field.alias or name for name, field in cls.model_fields.items()]

    def as_written(self) -> dict[str, Any]:
        """The record as files hold it, without the keys that have no value."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)


AnyRecord = TypeVar("AnyRecord", bound=Record)

_CAUSES = {
    "missing": "a value is needed",
    "greater_than": "must be more than {gt:g}, not {value}",
    "greater_than_equal": "must be {ge:g} or more, not {value}",
    "less_than_equal": "must be {le:g} or less, not {value}",
    "literal_error": "must be {expected}, not {value}",
    "finite_number": "must be a number, not {value}",
    "float_type": "must be a number, not {value}",
    "int_type": "must be a whole number, not {value}",
    "string_type": "must be text in quotes, not {value}",
    "tuple_type": "must be a list, not {value}",
    "dict_type": "must be a table of names and values, not {value}",
    "value_error": "{error}",
}


def validated(kind: type[AnyRecord], values: object) -> AnyRecord:
    """Build a record, or raise an `InputError` whose place is the key at fault."""
    if not isinstance(values, Mapping):
        raise InputError(f"must be a table of keys and values, not {values!r}")
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        faults = error.errors()
    # A misspelt key also shows as a missing one; the misspelling is the cause.
    fault = next((each for each in faults if each["type"] == "extra_forbidden"), faults[0])
    key = str(fault["loc"][0]) if fault["loc"] else ""
    if fault["type"] == "extra_forbidden":
        raise InputError(unknown("key", key, kind.file_keys()))
    value = f"{fault['input']:.10g}" if isinstance(fault["input"], float) else repr(fault["input"])
    template = _CAUSES.get(fault["type"])
    raise InputError(template.format(value=value, **fault.get("ctx", {})) if template else fault["msg"], key)


def validated_rows(
    kind: type[AnyRecord], rows: Sequence[object], place: Callable[[int, str | None], str]
) -> tuple[AnyRecord, ...]:
    """Build many records at once. `place` gives an error's place from its row's index and its key."""
    try:
        return tuple(TypeAdapter(list[kind]).validate_python(rows))  # type: ignore[valid-type]
    except ValidationError as error:
        index = int(error.errors()[0]["loc"][0])
    try:
        validated(kind, rows[index])
    except InputError as error:
        raise InputError(error.cause, place(index, error.place or None)) from None
    raise AssertionError("a row that fails among others must fail alone")
