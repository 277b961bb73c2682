"""What every study file has in common."""

from typing import Annotated, Any

from pydantic import Field

from engine.schema import FORMAT_VERSION, FormatVersion, Key, Name, Schema, Text, in_unit

Json = dict[str, Any]

# A path relative to the study file. On the web, the name of an upload.
FileName = Annotated[Text, Field(min_length=1, max_length=1000)]


class Study(Schema):
    format: FormatVersion = Field(FORMAT_VERSION, description="The version of the file format.")
    kind: Key = Field(description="Which study this is.")
    name: Name = Field(description="The study's name.")
    notes: Text = Field("", description="Where the inputs come from, and what was assumed.")

    def document(self) -> Json:
        return {"format": self.format} | super().document()


class SeededStudy(Study):
    """A study that draws random numbers. Its seed is an input, so its file repeats the run."""

    seed: Annotated[int, Field(ge=0), in_unit()] = Field(
        1, description="Starts the random numbers. The same seed gives the same result."
    )
