// The game. Each answer's picture, words and score are ready made, and this adds up the scores.

async function startGame() {
  const {rounds, results} = await loadFrames(), [handle] = page.handles, {places} = page.pointer;
  const slider = inputOf(handle), button = key => find(`.st-key-${key} button`);

  // Answers count up to the first that is not a place, and no round is open before its turn.
  function read() {
    const state = address(), written = (state.get("answers") ?? "").split(".").slice(0, rounds.length);
    const bad = written.findIndex((each, index) => !/^\d+$/.test(each) || !rounds[index].scores[Number(each)]);
    const answers = written.slice(0, bad < 0 ? undefined : bad).map(Number);
    return {answers, round: Math.min(Math.max(parseInt(state.get("round")) || 1, 1), answers.length + 1)};
  }

  function showScores(answers) {
    return [...document.querySelectorAll("td:not(:first-child)")].map((cell, index) => {
      const total = part => answers.reduce((sum, place, round) => sum + rounds[round].scores[place][index][part], 0);
      cell.textContent = `${total(0)} of ${total(1)}`;
      return total(0);
    });
  }

  function render() {
    const {answers, round} = read(), now = rounds[round - 1], asking = Boolean(now) && round > answers.length;
    const [found] = showScores(answers), stop = Number(slider.value);
    const [pack, index] = !now ? [results, found] : asking ? [now.asking, stop] : [now.answered, answers[round - 1]];
    draw(pack, pack.frames[index]);
    find("#sentence").innerHTML = pack.frames[index].sentence;
    find("#rules").hidden = !(find("#ending").hidden = Boolean(now));
    for (const control of [slider, button("here"), button("none")]) control.disabled = !asking;
    button("next").disabled = asking || !now;
    button("new_game").disabled = !answers.length;
    const tag = `round ${round}`;
    follow(asking ? [{...handle, stop, tag}] : [], asking ? {[tag]: pack} : {}, asking ? page.pointer : null, splitHere);
  }

  const go = keepAddress(render);
  const answer = place => go({round: read().round, answers: [...read().answers, place].join(".")});
  const splitHere = () => answer(places[slider.value]);
  slider.oninput = () => setHandle(handle, slider.value);
  button("here").onclick = splitHere;
  button("none").onclick = () => answer(page.none);
  button("next").onclick = () => go({round: read().round + 1, answers: read().answers.join(".")});
  button("new_game").onclick = () => go({});
  render();
}
