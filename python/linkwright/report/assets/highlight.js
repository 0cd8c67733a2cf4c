// What is lit on the map while a link, transport or node is chosen.

const data = JSON.parse(document.getElementById("data").textContent);

const highlight = (() => {
  const litLinks = document.getElementById("lit-links");
  const litNodes = document.getElementById("lit-nodes");
  const [linkShapes, nodeShapes, labels] = ["link", "node", "label"].map((kind) => {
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

  /** Moves a name to a free side of its node, by preference where the map's own label is. */
  function findRoom(text, label, taken) {
    const PLACE = ["x", "y", "text-anchor"];
    const sides = [[0, -13, "middle"], [0, 23, "middle"], [11, 5, "start"], [-11, 5, "end"]];
    if (label) sides.unshift(PLACE.map((name) => label.getAttribute(name)));
    for (const side of sides) {
      PLACE.forEach((name, i) => text.setAttribute(name, side[i]));
      const box = text.getBoundingClientRect();
      const hits = (b) => box.left < b.right && b.left < box.right && box.top < b.bottom && b.top < box.bottom;
      if (!taken.some(hits)) return box;
    }
    return null;
  }

  return {
    position,

    clear() {
      litLinks.replaceChildren();
      litNodes.replaceChildren();
      map.classList.remove("chosen");
      for (const label of map.querySelectorAll(".replaced")) label.classList.remove("replaced");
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
      const places = [...new Set([...ends, ...others])].map((node) => {
        const { x, y } = position(node);
        const end = ends.includes(node);
        const group = shape(litNodes, "g", { transform: `translate(${x},${y})`, class: end ? "end" : "via" });
        // The first nodes matter most, so they go on top.
        litNodes.prepend(group);
        return { node, end, group, dot: shape(group, "circle", { r: end ? 7 : 3.5 }) };
      });
      const taken = places.map(({ dot }) => dot.getBoundingClientRect());
      for (const { node, end, group } of places) {
        const text = shape(group, "text", {});
        text.textContent = data.node[node].id;
        const box = findRoom(text, labels[node]?.firstChild, taken);
        if (box) taken.push(box);
        if (box || end) labels[node]?.classList.add("replaced");
        else text.remove();
      }
    },
  };
})();
