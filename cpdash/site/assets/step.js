// A step: a prediction, Try, the answer, and then sliders that play frames.

async function startStep() {
  const {pictures, answers, handles} = page, choices = [...document.querySelectorAll("[name=predict]")];
  const answer = find(".st-key-answer"), tryButton = find(".st-key-try button");
  const guess = () => choices.find(choice => choice.checked)?.value ?? "";
  const moved = () => handles.find(handle => Number(inputOf(handle).value) !== handle.stop);
  let packs, drawn;

  const markEarlierWords = () => find("#earlier").hidden = !(address().has("tried") && (page.moves || moved()));

  function render() {
    const state = address(), tried = state.has("tried"), picture = Number(tried);
    for (const choice of choices) Object.assign(choice, {checked: choice.value === state.get("predict"), disabled: tried});
    tryButton.disabled = tried || !guess();
    const [isRight, words] = answers[guess()];
    Object.assign(answer, {hidden: !tried, innerHTML: tried ? words : ""});
    answer.className = `st-key-answer box ${isRight ? "right" : "wrong"}`;
    find("#next").classList.toggle("primary", tried);
    find("#controls").hidden = !tried;
    if (tried || drawn !== picture) draw(pictures, pictures.frames[drawn = picture], page.widths[picture]);

    // Frames hold all the other sliders where the step left them, so only one can be elsewhere.
    const live = Boolean(tried && packs), linked = live && handles.find(({tag, labels}) => labels.includes(state.get(tag)));
    for (const handle of handles) {
      setHandle(handle, handle === linked ? handle.labels.indexOf(state.get(handle.tag)) : handle.stop);
      inputOf(handle).disabled = !live;
    }
    follow(live ? handles : [], packs ?? {}, live ? page.pointer : null, keepSlider);
    markEarlierWords();
  }

  const go = keepAddress(render);
  function keepSlider() {
    const handle = moved();
    go({predict: guess(), tried: "1", ...handle && {[handle.tag]: handle.labels[inputOf(handle).value]}});
  }

  for (const choice of choices) choice.onchange = () => go({predict: guess()});
  tryButton.onclick = () => go({predict: guess(), tried: "1"});
  for (const handle of handles) {
    const input = inputOf(handle);
    input.oninput = () => {
      const other = handles.find(each => each !== handle && Number(inputOf(each).value) !== each.stop);
      if (other) setHandle(other, other.stop);
      setHandle(handle, input.value);
      markEarlierWords();
    };
    input.onchange = keepSlider;
  }
  render();
  packs = await loadFrames();
  render();
}
