// Sorting, searching and paging of the tables. Print shows every row that the search lets through.

const count = (n) => n.toLocaleString("en");

/** A test of whether a text holds all the words of the query, in any letter case. */
function matcher(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}

for (const section of document.querySelectorAll(".listing")) {
  const FIRST_PAGE = 12;
  const LATER_PAGES = 200;
  const collator = new Intl.Collator("en", { numeric: true });
  const body = section.querySelector("tbody");
  const headers = [...section.querySelectorAll("thead th")];
  const search = section.querySelector("input");
  const [status, more] = section.querySelector(".paging").children;
  const rows = [...body.rows];
  const words = new Map(rows.map((row) => [row, [...row.cells].map((cell) => cell.textContent).join(" ")]));
  let room = FIRST_PAGE;
  // On a phone, each row is a card whose cells name their columns.
  const labels = headers.map((header) => header.textContent);
  for (const row of rows) labels.forEach((label, column) => row.cells[column].setAttribute("data-label", label));

  function show() {
    const matches = matcher(search.value);
    let found = 0;
    for (const row of rows) {
      row.hidden = !matches(words.get(row));
      row.classList.toggle("later", !row.hidden && ++found > room);
    }
    status.textContent = found ? `${count(Math.min(found, room))} of ${count(found)} shown` : "Nothing matches";
    more.hidden = found <= room;
  }

  function sortBy(header, column) {
    const figures = header.classList.contains("figure");
    const before = header.getAttribute("aria-sort");
    const sign = (before ? before === "ascending" : figures) ? -1 : 1;
    const keys = new Map(rows.map((row) => {
      const cell = row.cells[column];
      return [row, figures ? Number(cell.dataset.value) : cell.textContent];
    }));
    // Cells without a figure go last in both directions.
    const byFigure = (a, b) => Number.isNaN(a) - Number.isNaN(b) || sign * (a - b) || 0;
    const compare = figures ? byFigure : (a, b) => sign * collator.compare(a, b);
    rows.sort((a, b) => compare(keys.get(a), keys.get(b)));
    for (const other of headers) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.replaceChildren();
    for (const row of rows) body.append(row);
    show();
  }

  headers.forEach((header, column) => header.addEventListener("click", () => sortBy(header, column)));
  search.addEventListener("input", show);
  more.addEventListener("click", () => {
    const next = body.querySelector(".later a");
    room += LATER_PAGES;
    show();
    next?.focus({ preventScroll: true });
  });
  show();
}
