// Elements are built here and nowhere else. A child that is not a node becomes text, so no name becomes markup.

export function el(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  for (const [name, value] of Object.entries(properties)) {
    if (name === "style") Object.assign(node.style, value);
    else if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, ...children);
}

export function fill(node, ...children) {
  node.replaceChildren();
  for (const child of children.flat(Infinity)) if (child != null && child !== false) node.append(child);
  return node;
}

export function button(label, onclick, classes = "") {
  return el(`button${classes}`, { type: "button", onclick }, label);
}

// `choices` are [value, label] pairs.
export function select(choices, chosen, properties = {}) {
  const options = choices.map(([value, label]) => el("option", { value, selected: value === chosen }, label));
  return el("select", properties, options);
}

export function field(label, control) {
  return el("label.field", {}, el("span", {}, label), control);
}

export function card(title, ...children) {
  return el("section.card", {}, title && el("h2", {}, title), children);
}

export function hint(text) {
  return el("p.hint", {}, text);
}
