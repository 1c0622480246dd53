from cpdash.lessons.comparison import LESSON
from cpdash.ui.lesson import teach
from cpdash.ui.shell import ensure_shell

ensure_shell()
teach(LESSON)
