import pytest

from support.editing import Editor


@pytest.fixture
def open_editor():
    editors = []
    yield lambda ladder: editors.append(Editor(ladder)) or editors[-1]
    for editor in editors:
        editor.close()


@pytest.fixture
def editor(open_editor, ladder):
    return open_editor(ladder)
