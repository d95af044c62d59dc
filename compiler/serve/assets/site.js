// What `expressc serve` adds to each page of the site: it loads again when it has changed, and
// its figures lead to the editor.

import { html } from "./dom.js";
import { follow } from "./live.js";

/** `widget_arm-schema`, `widget_arm-schema-2` or `widget_arm-page-1` */
const FIGURE_ID = /^(\w+)-(schema(?:-\d+)?|page-\d+)$/;
const EDITOR = "/_serve/editor.html";

const links = [...document.querySelectorAll("figure")].flatMap((figure) => {
  const id = figure.id.match(FIGURE_ID);
  const link = id && html("a", { className: "serve-edit", href: `${EDITOR}#${id[1]}/${id[2]}` }, "Edit this figure");
  return link ? [figure.appendChild(link)] : [];
});
const start = links.find((link) => link.hash.includes("/page-")) ?? links[0];
document.body.append(html("a", { id: "serve-start", href: start?.href ?? EDITOR }, "Edit figures"));

follow(() => {
  location.reload();
  // Nothing else is to be started in a page that is going away.
  return new Promise(() => {});
});
