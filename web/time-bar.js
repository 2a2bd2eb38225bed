// The slider and the play button.

import { element, setIcon } from "./dom.js";

export class TimeBar {
  /**
   * @param {HTMLElement} parent
   * @param {Time} time
   * @param {(step: number) => Promise<unknown>} show Ends once that step is drawn.
   */
  constructor(parent, time, show) {
    this.time = time;
    this.show = show;
    /** Stands for the run that is playing. @type {object | null} */
    this.run = null;
    const bar = element(parent, "div", { class: "roundel-time" });
    this.button = element(bar, "button", { type: "button" });
    const ends = { min: `${time.least}`, max: `${time.captions.length - 1}` };
    this.slider = element(bar, "input", { type: "range", "aria-label": "Time", ...ends });
    this.button.addEventListener("click", () => (this.run ? this.pause() : this.play()));
    this.slider.addEventListener("input", () => {
      this.pause();
      this.goTo(this.slider.valueAsNumber);
    });
    this.pause();
    this.setStep(time.step);
  }

  /** @param {number} step */
  setStep(step) {
    this.slider.valueAsNumber = step;
    this.slider.setAttribute("aria-valuetext", this.time.captions[step]);
  }

  /** @param {number} step */
  goTo(step) {
    this.setStep(step);
    return this.show(step).catch(() => this.pause());
  }

  pause() {
    this.run = null;
    setIcon(this.button, "Play", "M5 3v10l8-5z");
  }

  /** Every step is shown, however long it takes. It stops at the last, and starts again from there. */
  async play() {
    const [run, last] = [{}, this.time.captions.length - 1];
    this.run = run;
    setIcon(this.button, "Pause", "M5.5 3v10M10.5 3v10");
    const first = this.slider.valueAsNumber < last ? this.slider.valueAsNumber + 1 : this.time.least;
    for (let step = first; step <= last && this.run === run; step++) {
      await Promise.all([this.goTo(step), new Promise((done) => setTimeout(done, 1000 / this.time.fps))]);
    }
    if (this.run === run) this.pause();
  }
}
