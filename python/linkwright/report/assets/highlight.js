// What is lit on the map while a link, transport or node is chosen.

const data = JSON.parse(document.getElementById("data").textContent);

const highlight = (() => {
  const litLinks = document.getElementById("lit-links");
  const litNodes = document.getElementById("lit-nodes");
  const [linkShapes, nodeShapes] = ["link", "node"].map((kind) => {
    const shapes = [];
    for (const shape of map.querySelectorAll(`[data-${kind}]`)) shapes[shape.dataset[kind]] = shape;
    return shapes;
  });

  function shape(parent, tag, attributes) {
    const element = document.createElementNS(map.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return parent.appendChild(element);
  }

  function position(node) {
    const { e: x, f: y } = nodeShapes[node].transform.baseVal.getItem(0).matrix;
    return { x, y };
  }

  return {
    position,

    clear() {
      litLinks.replaceChildren();
      litNodes.replaceChildren();
      map.classList.remove("chosen");
    },

    /** `style` is a class of the style sheet. A second route is hollow. */
    links(links, style) {
      if (!links.length) return;
      const d = [...new Set(links)].map((link) => linkShapes[link].getAttribute("d")).join("");
      shape(litLinks, "path", { d, class: style });
      if (style === "second") shape(litLinks, "path", { d, class: "hollow" });
    },

    /** Marks the ends in bold and names the other nodes where there is room. */
    nodes(ends, others = []) {
      map.classList.add("chosen");
      const taken = [];
      for (const node of new Set([...ends, ...others])) {
        const { x, y } = position(node);
        const end = ends.includes(node);
        const place = shape(litNodes, "g", { transform: `translate(${x},${y})`, class: end ? "end" : "via" });
        shape(place, "circle", { r: end ? 7 : 3.5 });
        const text = shape(place, "text", {});
        text.textContent = data.node[node].id;
        const fits = [end ? -14 : -10, end ? 24 : 20].some((dy) => {
          text.setAttribute("y", dy);
          const box = text.getBoundingClientRect();
          const hits = (b) => box.left < b.right && b.left < box.right && box.top < b.bottom && b.top < box.bottom;
          return !taken.some(hits) && taken.push(box);
        });
        if (!fits && !end) text.remove();
      }
    },
  };
})();
