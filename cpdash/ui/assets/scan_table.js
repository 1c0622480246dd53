// Shows the scan's table, whose text the server has escaped, and reports a click on a row.
export default function ({ data, parentElement, setTriggerValue }) {
  const holder = parentElement.querySelector("section");
  holder.innerHTML = data;
  holder.onclick = (event) => {
    const row = event.target.closest("tbody tr:has(button)");
    if (row) setTriggerValue("opened", { row: row.sectionRowIndex });
  };
}
