// The Explore page. Views are drawn in this order.
import "./runs.mjs";
import "./strain.mjs";
import "./inside.mjs";
import "./cursor.mjs";
import "./outcome.mjs";
import "./pins.mjs";
import "./controls.mjs";
import "./materials.mjs";
import "./lab-units.mjs";
import "./steps.mjs";
import "./builder.mjs";
import "./undoing.mjs";
import "./downloads.mjs";
import "./panels.mjs";
import "./door.mjs";
