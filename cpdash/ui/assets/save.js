// Saves a whole figure. Plotly draws the image here in the browser, so the server needs no renderer.
export default function ({data, parentElement}) {
  for (const button of parentElement.querySelectorAll("button")) {
    button.onclick = () => {
      const figure = JSON.parse(data.figure), {width, height} = figure.layout, format = button.value;
      window.Plotly?.downloadImage(figure, {format, width, height, filename: data.name, scale: format === "png" ? 2 : 1});
    };
  }
}
