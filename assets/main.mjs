// One document holds the page's state: start reading at common/document.mjs and common/store.mjs.
import "./explore/page.mjs"; // first, so that the server is at work while the other views catch up
import "./studies/page.mjs";
import "./data/page.mjs";
import "./learn/page.mjs";
import "./common/shell.mjs";
import "./common/enlarging.mjs";
import "./common/sharing.mjs";
import "./common/report.mjs";
import { start } from "./common/address.mjs";

await start();
