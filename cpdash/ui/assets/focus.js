// A button that moves a lesson on is greyed out or replaced, and would take the keyboard's focus with it.
// So the focus goes to what the button brought, and that is scrolled into sight.
if (!window.cpdashFocus) {
  window.cpdashFocus = true;
  const brings = Object.entries({
    ".st-key-try": ".st-key-answer",
    ".st-key-reveal": ".st-key-reading",
    ".st-key-start, .st-key-next_step, .st-key-next_lesson": "h1",
    ".st-key-here, .st-key-none": ".st-key-next button:enabled",
    ".st-key-next, .st-key-new_game":
      "body:has(.st-key-here button:enabled) .st-key-guess input, .st-key-next_lesson :is(a, button)",
  });
  const unsettled = "[data-test-script-state=running], [data-stale=true]";
  let watcher;

  const shown = (selector) => [...document.querySelectorAll(selector)].find((each) => each.checkVisibility());

  const follow = (selector) => {
    const old = shown(selector)?.textContent;
    let last;
    watcher?.disconnect();
    // It goes on watching until the visitor next acts, since Streamlit may yet replace the element.
    watcher = new MutationObserver(() => {
      const target = shown(selector);
      if (!target || target === last || target.textContent === old || document.querySelector(unsettled)) return;
      last = target;
      if (target.tabIndex < 0) target.tabIndex = -1;
      target.focus({preventScroll: true});
      (target.closest(".st-key-outcome") ?? target).scrollIntoView({block: "nearest"});
    });
    watcher.observe(document.body, {subtree: true, childList: true, characterData: true, attributes: true});
  };

  addEventListener("click", (event) => {
    const [, brought] = brings.find(([button]) => event.target.closest?.("button")?.closest(button)) ?? [];
    if (!brought) return;
    // The second half of a double click would skip what the first brought.
    if (event.detail > 1) event.stopPropagation();
    else follow(brought);
  }, true);
  const stop = () => watcher?.disconnect();
  for (const name of ["keydown", "popstate"]) addEventListener(name, stop, true);
  addEventListener("mousedown", ({detail}) => detail < 2 && stop(), true);
}
