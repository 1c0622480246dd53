// What a reader could not read: text below WCAG AA's 4.5 to 1, and anything under a toolbar.
() => {
  const pixel = document.createElement("canvas").getContext("2d", {willReadFrequently: true});
  const paint = (colour, opacity = 1) => {
    Object.assign(pixel, {fillStyle: colour, globalAlpha: opacity}).fillRect(0, 0, 1, 1);
    const [r, g, b] = [...pixel.getImageData(0, 0, 1, 1).data].map(v => v / 255)
      .map(v => v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const contrast = element => {
    const styles = [];
    for (let each = element; each; each = each.parentElement) {
      // A slider's value belongs to its handle, but floats above it.
      if (!each.querySelector(":scope > [data-testid=stSliderThumbValue]")) styles.unshift(getComputedStyle(each));
    }
    paint("white");
    const behind = styles.map(style => paint(style.backgroundColor)).at(-1), own = styles.at(-1);
    const opacity = styles.reduce((product, style) => product * style.opacity, 1);
    const ink = element instanceof SVGElement ? paint(own.fill, opacity * own.fillOpacity) : paint(own.color, opacity);
    return opacity ? Math.max(ink / behind, behind / ink) : Infinity;
  };
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const boxes = selector => [...document.querySelectorAll(selector)].map(each => each.getBoundingClientRect());
  const toolbars = boxes(".modebar-btn, [data-testid=stElementToolbar] button, [data-testid=stHeader] button");

  const faults = boxes(".nsewdrag").filter(plot => toolbars.some(bar => overlap(bar, plot))).map(() => "covered: a plot");
  const walker = document.createTreeWalker(document.querySelector("[data-testid=stApp]"), NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const element = walker.currentNode.parentElement, text = walker.currentNode.data.trim();
    const exempt = ":disabled, [data-testid=stIconMaterial], [data-testid=stHeader], [data-stale=true]";
    if (!text || !element.checkVisibility({visibilityProperty: true}) || element.closest(exempt)) continue;
    const range = document.createRange();
    range.selectNode(walker.currentNode);
    if (contrast(element) < 4.5) faults.push(`contrast ${contrast(element).toFixed(1)}: ${text}`);
    const covered = toolbars.some(bar => overlap(bar, range.getBoundingClientRect()));
    if (covered && element.closest("[data-testid=stMain]")) faults.push(`covered: ${text}`);
  }
  return faults;
}
