// Starts the page that this is.

async function startFigure() {
  draw(page.pictures, page.pictures.frames[0], Array(page.columns).fill(1));
}

({step: startStep, game: startGame, figure: startFigure})[page.kind]().catch(error => {
  const words = "Part of this page could not be loaded. It needs the whole of its folder, unzipped, and a recent browser.";
  find("h1").after(Object.assign(document.createElement("p"), {className: "box wrong", textContent: words}));
  throw error;
});
