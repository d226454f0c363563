// The browser holds the scenario; the server only answers questions about it. Each module has one job.
import "./explore.mjs"; // first, so that the server is at work while the controls catch up
import "./controls.mjs";
import "./steps.mjs";
import "./cursor.mjs";
import "./lattice.mjs";
import "./lessons.mjs";
import "./studies.mjs";
import "./data.mjs";
import "./fit.mjs";
import { start } from "./sharing.mjs";
import { showPage } from "./pages.mjs";

showPage();
start();
