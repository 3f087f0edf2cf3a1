// The device's camera. Its frames go only into a texture on this device: see bhtrace/web/live_sky.py.

import { element } from "./elements.js";
import { message, tr } from "./words.js";

const NOT_SECURE = message("A browser allows the webcam only on an https address, or on the computer that serves the site.");
const REFUSED = message("The webcam was not allowed. To use it, allow the camera for this site in the browser's settings.");
const MISSING = message("No webcam was found on this device.");
const BUSY = message("The webcam did not start. Another program may be using it.");
const REASONS = { NotAllowedError: REFUSED, SecurityError: REFUSED, NotFoundError: MISSING, OverconstrainedError: MISSING };

export class Webcam {
  stream = null;
  request = null; // the one that the browser has yet to answer

  // `page` has say(words), remeasure(), `running` and the Python `session`.
  constructor(page) {
    this.page = page;
    element("webcam").onclick = element("stop-webcam").onclick = () => (this.stream ? this.turnOff(tr("The webcam is off")) : this.turnOn());
    document.addEventListener("visibilitychange", () => document.hidden && this.turnOff(tr("The webcam stopped when the page was hidden")));
    addEventListener("pagehide", () => this.turnOff(tr("The webcam is off")));
  }

  async turnOn() {
    if (!navigator.mediaDevices?.getUserMedia) return this.page.say(tr(isSecureContext ? MISSING : NOT_SECURE));
    if (this.request) return;
    const request = (this.request = {}), width = element("canvas").width > 1000 ? 1280 : 640;
    const video = Object.assign(document.createElement("video"), { muted: true, playsInline: true });
    try {
      const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "user", width: { ideal: width } }, audio: false });
      if (this.request !== request || document.hidden || !this.page.running) return release(stream);
      this.show((video.srcObject = stream));
      stream.getVideoTracks()[0].onended = () => this.turnOff(tr("The webcam has stopped"));
      await video.play();
      if (this.stream !== stream) return;
      this.page.session.start_webcam(video);
      this.page.remeasure();
    } catch (error) {
      if (this.request !== request) return;
      this.stop();
      this.page.say(tr(REASONS[error.name] ?? BUSY));
    } finally {
      if (this.request === request) this.request = null;
    }
  }

  turnOff(words) {
    const wasOn = this.stream;
    this.stop();
    if (!wasOn) return;
    this.page.session.stop_webcam();
    this.page.say(words);
  }

  // Python calls this too, when its scene no longer shows the webcam.
  stop = () => {
    if (this.stream) release(this.stream);
    this.request = null;
    this.show(null);
  };

  show(stream) {
    this.stream = stream;
    element("webcam").setAttribute("aria-pressed", Boolean(stream));
    element("stop-webcam").hidden = !stream;
  }
}

function release(stream) {
  for (const track of stream.getTracks()) track.stop();
}
