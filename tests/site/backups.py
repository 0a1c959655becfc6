import json
from zipfile import ZipFile


def contents(path):
    """A backup's tables, as rows by column name, and its evidence."""
    with ZipFile(path) as archive:
        columns = json.loads(archive.read("manifest.json"))["columns"]
        found = {name: archive.read(name) for name in archive.namelist() if name.startswith("evidence/")}
        for table, names in columns.items():
            lines = archive.read(f"tables/{table}.jsonl").splitlines()
            found[table] = [dict(zip(names, json.loads(line), strict=True)) for line in lines]
    return found
