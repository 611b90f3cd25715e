import type { Span } from "../../grammar/index.js";

/** Comparing stretches is far quicker than comparing their characters one by one. */
const STRIDES = [4096, 64, 1];

/** The least stretch of `earlier` whose replacement gives `text`. */
export function differenceOf(earlier: string, text: string): Span {
  const shorter = Math.min(earlier.length, text.length);
  let [head, tail] = [0, 0];
  for (const stride of STRIDES)
    while (head + stride <= shorter && earlier.slice(head, head + stride) === text.slice(head, head + stride))
      head += stride;
  const before = (whole: string, stride: number): string =>
    whole.slice(whole.length - tail - stride, whole.length - tail);
  for (const stride of STRIDES)
    while (head + tail + stride <= shorter && before(earlier, stride) === before(text, stride)) tail += stride;
  return { start: head, end: earlier.length - tail };
}
