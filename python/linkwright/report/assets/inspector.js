// The panel beside the map. The choice lives in the address, so Back works and a view can be shared.

const panel = document.getElementById("inspector");
const find = document.getElementById("find");
const LONGEST_LIST = 100;
// Small networks are best seen whole; large ones need a closer look at what is chosen.
const closeUp = Math.sqrt(data.node.length / 60);

/** Strings among the children become text, never markup. */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const note = (text) => make("p", { className: "note" }, text);
const size = (figure) => count(figure) + data.sizeUnit;
const choice = (kind, index) => make("a", { href: `#${kind}-${index}` }, data[kind][index].id);
const indices = (kind, test) => data[kind].flatMap((item, index) => (test(item) ? [index] : []));
const arrowOf = (kind) => (kind === "link" ? ` ${data.arrow} ` : " → ");
const endsOf = (kind, item) => (item.ends ?? []).map((node) => data.node[node].id).join(arrowOf(kind));
const heading = (title, style) => make("h3", {}, style ? make("span", { className: `key ${style}` }) : "", title);

function list(title, kind, members, { style, remark = (item) => endsOf(kind, item) } = {}) {
  if (!members.length) return [];
  const items = make("ul", { className: "choices" });
  const more = make("button", { type: "button", className: "control" }, "Show more");
  function extend() {
    for (const index of members.slice(items.children.length, items.children.length + LONGEST_LIST)) {
      items.append(make("li", {}, choice(kind, index), make("span", {}, remark(data[kind][index]))));
    }
    more.hidden = items.children.length === members.length;
  }
  more.addEventListener("click", extend);
  extend();
  return [heading(title.replace("#", count(members.length)), style), items, more];
}

/** A list of transports for each class, the most vital first. */
function byClass(title, members, options) {
  if (!data.classes.length) return list(`${title} (#)`, "transport", members, options);
  const groups = data.classes.map(() => []);
  for (const index of members) groups[data.transport[index].rank].push(index);
  return groups.flatMap((own, rank) => list(`${title} (#): ${data.classes[rank]}`, "transport", own, options));
}

function overview() {
  const remark = (item) => `${count(item.cutOff.length)} cut off, size ${size(item.sizeCutOff)}`;
  const harm = data.classes.length ? "cut off the most vital traffic" : "cut off most traffic";
  const worst = (kind, title) => {
    const harmful = data.worstFirst.filter(([own]) => own === kind).map(([, index]) => index);
    return list(title, kind, harmful.slice(0, 5), { remark });
  };
  return [
    note("Choose a link or node on the map, or any name on this page. Drag to pan; click the map and scroll to zoom."),
    ...worst("link", `Link failures that ${harm}`),
    ...worst("risk", `Risks that ${harm}`),
    ...worst("carrier", `Carriers that ${harm}`),
    ...byClass("Transports", [...data.transport.keys()]),
  ];
}

/** The view of a failure that takes down the `failed` links, with `ends` as the nodes to name first. */
function failure({ cutOff = [], stayUp = [], reroutable = [], restored = [], loads = [], sizeCutOff, sizeReroutable, untried }, failed, ends) {
  const routesOf = (transports) => transports.flatMap((transport) => data.transport[transport].routes);
  const lost = routesOf(cutOff);
  const kept = routesOf(stayUp).filter((route) => !route.links.some((link) => failed.includes(link)));
  const detours = new Map(restored.map(([transport, place]) => [data.transport[transport], data.transport[transport].detours[place]]));
  const path = (item) => detours.get(item).nodes.map((node) => data.node[node].id).join(" → ");
  const loadOf = new Map(loads.map(([link, , words]) => [data.link[link], words]));
  const fullestFirst = [...loads].sort((a, b) => b[1] - a[1]).map(([link]) => link);
  const saved = new Set(reroutable.map((transport) => data.transport[transport]));
  const remark = (item) => endsOf("transport", item) + (saved.has(item) ? ", reroutable" : "");
  const outlook = [
    untried && !saved.size ? "" : sizeReroutable
      ? `Of the size ${size(sizeCutOff)} that its failure cuts off, at least ${size(sizeReroutable)} could be rerouted.`
      : saved.size ? "" : "No new route was found for what its failure cuts off.",
    untried ? `To save time, rerouting was not tried for ${count(untried)} of the transports cut off.` : "",
  ];
  return {
    inSight: [...ends, ...[...lost, ...kept, ...detours.values()].flatMap((route) => route.nodes)],
    light() {
      highlight.links([...kept, ...detours.values()].flatMap((route) => route.links), "second");
      highlight.links(lost.flatMap((route) => route.links), "lost");
      highlight.links(failed, "failed");
      highlight.nodes(ends, cutOff.flatMap((transport) => data.transport[transport].ends).slice(0, 60));
    },
    content: [
      cutOff.length ? note(outlook.join(" ").trim()) : stayUp.length || restored.length ? note("Its failure cuts off no transport.") : "",
      ...byClass("Cut off if it fails", cutOff, { style: "lost", remark }),
      ...list("Stay up on their other route (#)", "transport", stayUp, { style: "second" }),
      ...list("Loads during this failure, where detours run (#)", "link", fullestFirst, { remark: (item) => loadOf.get(item) }),
      ...list("Restored on a detour (#)", "transport", restored.map(([transport]) => transport), { style: "second", remark: path }),
    ],
  };
}

/** What an unused link could be had for, and how to learn what it would change. */
function offers({ id, offers, exists, rule }) {
  const cents = { minimumFractionDigits: 2, maximumFractionDigits: 2, trailingZeroDisplay: "stripIfInteger" };
  const price = (figure) => figure.toLocaleString("en", figure < 1 ? { maximumSignificantDigits: 3 } : cents) + data.costUnit;
  const items = offers.map(([capacity, cost, once], i) => make("li", {},
    (capacity === null ? "No limit" : size(capacity)) + (exists && !i ? ", as it is" : ""),
    make("span", {}, data.months ? `${price((cost - once) / data.months)} a month, ${price(once)} once: ${price(cost)}` : price(cost))));
  const word = /^[\w@%+=:,./][\w@%+=:,./-]*$/.test(id) ? ` ${id}` : `='${id.replaceAll("'", "'\"'\"'")}'`;
  const saving = data.isSaved ? "" : " First save this design, with --output design.json.";
  const whyNot = [
    heading("Why not this link?"),
    note(`This plans with it, and shows what that changes and costs.${saving}`),
    make("code", {}, `${data.command} --require${word}`),
  ];
  return [heading("On offer"), make("ul", { className: "choices" }, ...items), ...(data.hasDesign && !rule ? whyNot : [])];
}

function matches(query) {
  const test = matcher(query);
  const exact = (kind, index) => data[kind][index].id.toLowerCase() === query.toLowerCase();
  const groups = Object.entries({ node: "Nodes (#)", transport: "Transports (#)", link: "Links (#)", risk: "Risks (#)", carrier: "Carriers (#)" })
    .map(([kind, title]) => {
      const found = indices(kind, (item) => test(`${item.id} ${item.details?.Id ?? ""} ${endsOf(kind, item)}`));
      found.sort((a, b) => exact(kind, b) - exact(kind, a));
      return { exact: found.length > 0 && exact(kind, found[0]), content: list(title, kind, found) };
    });
  const content = groups.sort((a, b) => b.exact - a.exact).flatMap((group) => group.content);
  return content.length ? content : [note("Nothing matches.")];
}

/** The view of a risk or a carrier, which takes down all its `links` at once. */
function sharedFailure(item, links, title) {
  const failed = links.filter((link) => !data.hasDesign || data.link[link].cutOff);
  const view = failure(item, failed, failed.flatMap((link) => data.link[link].ends));
  view.content.push(...list(title, "link", links));
  return view;
}

// Each view gives the nodes to bring into sight, how to light the map, and the panel's content.
const views = {
  transport({ ends, routes, detours, weakParts }) {
    const styles = ["first", "second"];
    const passed = [...routes, ...detours].flatMap((route) => route.nodes);
    const titles = routes.length > 1 ? ["First route", "Second route"] : ["Route"];
    const protocol = (secure) => (data.mentionsSecurity ? `, ${secure ? "secure" : "insecure"}` : "");
    const hops = (route) => route.links.map((link, hop) => make("li", {}, choice("link", link),
      make("span", {}, `to ${data.node[route.nodes[hop + 1]]?.id}${protocol(route.secure[hop])}`)));
    const parts = weakParts.map(([kind, index, minutes]) => make("li", {}, choice(kind, index), make("span", {}, `${minutes} minutes a year`)));
    return {
      inSight: [...ends, ...passed],
      light() {
        highlight.links(detours.flatMap((detour) => detour.links), "second");
        routes.forEach((route, i) => highlight.links(route.links, styles[i]));
        highlight.nodes(ends, passed);
      },
      content: [
        data.hasDesign ? "" : note(routes.length ? "From the closest routing, which is not a design." : "Not routed."),
        ...(weakParts.length ? [heading("Parts that cost it most"), make("ul", { className: "choices" }, ...parts)] : []),
        ...routes.flatMap((route, i) => [
          heading(`${titles[i]}, delay ${route.delay}`, styles[i]),
          route.links.length ? make("ol", { className: "choices" }, ...hops(route)) : note("It needs no link."),
        ]),
        ...detours.flatMap((detour) => [
          heading(`Detour, delay ${detour.delay}`, "second"),
          make("p", { className: "note" }, "For the failure of ", ...detour.failures.flatMap(([kind, index], i) => [i ? ", " : "", choice(kind, index)])),
          make("ol", { className: "choices" }, ...hops(detour)),
        ]),
      ],
    };
  },

  link(link, index) {
    const view = failure(link, [index], link.ends);
    if (data.hasDesign && !link.cutOff) view.content.push(note("No route uses this link."));
    if (link.offers) view.content.push(...offers(link));
    view.content.push(...list("Risks (#)", "risk", link.risks ?? []));
    if ("carrier" in link) view.content.push(...list("Carrier", "carrier", [link.carrier]));
    return view;
  },

  risk(risk, index) {
    return sharedFailure(risk, indices("link", (link) => link.risks?.includes(index)), "Links with this risk (#)");
  },

  carrier(carrier, index) {
    const links = indices("link", (link) => link.carrier === index && (!data.hasDesign || link.cutOff));
    return sharedFailure(carrier, links, data.hasDesign ? "Links used (#)" : "Links (#)");
  },

  node(node, index) {
    const touches = (item) => item.ends.includes(index);
    const used = indices("link", (link) => touches(link) && link.cutOff);
    const others = indices("link", (link) => touches(link) && !link.cutOff);
    const view = failure(node, used, [index]);
    view.content.push(
      ...list("Links used (#)", "link", used),
      ...list("Transports that end here (#)", "transport", indices("transport", touches)),
      ...list(data.hasDesign ? "Links not used (#)" : "Links (#)", "link", others),
    );
    return view;
  },
};

function showChoice({ move }) {
  const [, kind, digits] = /^#(link|transport|node|risk|carrier)-(\d+)$/.exec(location.hash) ?? [];
  const item = data[kind]?.[Number(digits)];
  find.value = "";
  panel.parentElement.scrollTop = 0;
  panel.classList.toggle("chosen", Boolean(item));
  highlight.clear();
  if (!item) {
    panel.replaceChildren(...overview());
    return;
  }
  const view = views[kind](item, Number(digits));
  const clear = make("button", { type: "button", className: "control", title: "Clear the choice (Esc)" }, "Clear");
  clear.addEventListener("click", () => { choose(""); find.focus({ preventScroll: true }); });
  const title = make("h2", { tabIndex: -1 }, make("span", { className: "note" }, `${kind} `), item.id);
  const ends = item.ends ? [choice("node", item.ends[0]), arrowOf(kind), choice("node", item.ends[1])] : [];
  const details = Object.entries(item.details ?? {}).flatMap(([name, value]) => [make("dt", {}, name), make("dd", {}, value)]);
  panel.replaceChildren(
    make("div", { className: "heading" }, title, clear),
    make("p", {}, ...ends),
    make("dl", {}, ...details),
    ...view.content,
  );
  if (move) camera.frame(view.inSight.map(highlight.position), closeUp);
  view.light();
}

function choose(hash, { move = false } = {}) {
  if (hash !== location.hash) history.pushState(null, "", hash || "#");
  showChoice({ move });
}

document.addEventListener("click", (event) => {
  const anchor = event.target.closest("a");
  if (!anchor || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  choose(anchor.hash, { move: true });
  document.getElementById("explorer").scrollIntoView({ block: "nearest" });
  panel.querySelector("h2").focus({ preventScroll: true });
});

map.addEventListener("click", (event) => {
  // Thin lines are hard to hit, so the search widens around the pointer.
  for (const radius of [0, 2, 4, 6, 8]) {
    for (let turn = 0; turn < (radius ? 12 : 1); turn++) {
      const [dx, dy] = [Math.cos, Math.sin].map((f) => radius * f((turn * Math.PI) / 6));
      const hit = document.elementFromPoint(event.clientX + dx, event.clientY + dy)?.closest("[data-link], [data-node]");
      if (hit) return choose(hit.dataset.link ? `#link-${hit.dataset.link}` : `#node-${hit.dataset.node}`);
    }
  }
  choose("");
});

find.addEventListener("input", () => {
  const query = find.value.trim();
  if (query) panel.replaceChildren(...matches(query));
  else if (!find.value) showChoice({ move: false });
});
find.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && find.value.trim()) panel.querySelector("a")?.click();
});
addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || event.target.value) return;
  const lostFocus = panel.contains(event.target);
  choose("");
  if (lostFocus) find.focus({ preventScroll: true });
});
addEventListener("popstate", () => showChoice({ move: true }));
showChoice({ move: true });
