// Turns fingers into the viewer's events. One is the left mouse button. Two either pinch, or drag as the right one does.

const LEFT = 0, RIGHT = 1;
const TAP_PIXELS = 8; // how far a finger may wander and still be tapping
const DECIDING_PIXELS = 14; // how far two fingers go before it is clear what they are doing

export class Touches {
  // `point` moves the pointer to a place in the page, and `send` takes any other event.
  constructor(point, send) {
    Object.assign(this, { point, send, fingers: new Map(), gesture: "none", start: null });
  }

  down(id, x, y) {
    this.fingers.set(id, { x, y });
    if (this.fingers.size === 1) {
      this.begin("tap");
      this.point(x, y);
      this.send("button", LEFT, true);
    } else {
      this.abandon();
      if (this.fingers.size === 2) this.begin("undecided");
    }
  }

  move(id, x, y) {
    if (!this.fingers.has(id)) return;
    this.fingers.set(id, { x, y });
    const now = this.pose(), start = this.start, moved = Math.hypot(now.x - start.x, now.y - start.y);
    if (this.gesture === "tap" && moved > TAP_PIXELS) this.gesture = "drag";
    if (this.gesture === "undecided") this.decide(now, moved);
    if (this.gesture === "drag" || this.gesture === "look") this.point(now.x, now.y);
    if (this.gesture === "pinch") {
      this.send("pinch", Math.log(now.spread / start.spread));
      this.start = now;
    }
  }

  up(id) {
    if (!this.fingers.delete(id)) return;
    this.release();
  }

  cancel(id) {
    if (this.fingers.delete(id)) this.abandon();
  }

  // A pinch must not also look around, which would stop the view from widening by itself as the hole comes near.
  // Fingers are reported one at a time, so two that move together seem for a moment to pinch: both must have reported.
  decide(now, moved) {
    const [first, second] = [...this.fingers.values()].map(({ x, y }, index) => {
      const from = this.start.fingers[index];
      return Math.hypot(x - from.x, y - from.y);
    });
    const spread = Math.abs(now.spread - this.start.spread);
    this.reports += 1;
    if (Math.max(moved, spread) < DECIDING_PIXELS || (this.reports % 2 && (Math.min(first, second) > 0 || this.reports < 2))) return;
    this.gesture = spread > moved ? "pinch" : "look";
    this.point(this.start.x, this.start.y);
    if (this.gesture === "look") this.send("button", RIGHT, true);
  }

  begin(gesture) {
    Object.assign(this, { gesture, start: this.pose(), reports: 0 });
  }

  // A finger that stays down after a gesture has ended does nothing more.
  release() {
    if (this.gesture === "tap" || this.gesture === "drag") this.send("button", LEFT, false);
    if (this.gesture === "look") this.send("button", RIGHT, false);
    this.gesture = "none";
  }

  // Ends the gesture without the click that lifting a finger would make.
  abandon() {
    this.send("blur");
    this.release();
  }

  pose() {
    const fingers = [...this.fingers.values()], [a, b = a] = fingers;
    return { fingers, x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.max(Math.hypot(a.x - b.x, a.y - b.y), 1) };
  }
}
