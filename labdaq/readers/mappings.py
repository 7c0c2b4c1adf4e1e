"""Saves how a file's columns were read, so that the next file like it needs no options."""

from labdaq.exports import replacing
from labdaq.readers.blocks import Block
from labdaq.readers.headings import key
from labdaq.readers.options import ReadingOptions
from labdaq.readers.reading import Reading


def save_mapping(reading: Reading, block: Block, options: ReadingOptions) -> None:
    """Write the file that `--save-mapping` names, if any, from the study's main table."""
    if options.save_mapping is None or not options.is_main(reading.path):
        return
    import tomlkit

    settings = options.conventions.model_dump(exclude_none=True)
    given = settings.pop("column")
    found = {
        role: block.choice_for(read.columns[0])
        for role, read in reading.roles.items()
        if key(role) not in map(key, given)
    }
    text = tomlkit.dumps({**settings, "column": {**found, **given}})
    inputs = [reading.path, *getattr(options, "files", ())]
    with replacing(options.save_mapping, inputs) as temporary:
        temporary.write_text(f"# A labdaq column mapping, for --mapping.\n{text}", encoding="utf-8")
