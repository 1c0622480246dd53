from cpdash.lessons.multiple_changes import LESSON
from cpdash.ui.lesson import teach
from cpdash.ui.shell import ensure_shell

ensure_shell()
teach(LESSON)
