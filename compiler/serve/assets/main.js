// What `expressc serve` adds to each page of the site.

import { Editor } from "./editor.js";
import { LivePage } from "./live.js";

const page = new LivePage();
new Editor(page);
page.follow();
