import re

import pytest

from minsum.io import FileError, read_file


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file, and read it."""

    def save_and_read(content, **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, **options)

    return save_and_read


SWITCHES = "similarity|strip-flags|drop-missing|header"
FLAG = rf"--(?:({SWITCHES})|([a-z-]+) ([\w,]*\w))"


@pytest.fixture
def follow(read):
    """Expect one refusal, and read again with the first flags that it advises."""

    def read_as_advised(content, message, **options):
        with pytest.raises(FileError) as refusal:
            read(content, **options)
        text = str(refusal.value).partition("data: ")[2]  # the path holds the test's name
        assert re.search(message, text), text
        advice = re.search(rf"{FLAG}(?: {FLAG})*", text)[0]
        for switch, name, value in re.findall(FLAG, advice):
            value = int(value) if name.startswith("skip") else value
            options[(switch or name).replace("-", "_")] = True if switch else value
        return read(content, **options)

    return read_as_advised
