// Mends what Swagger UI draws, for keyboards and screen readers.
"use strict";

{
  const root = document.getElementById("swagger-ui");
  const each = (selector, mend) => root.querySelectorAll(selector).forEach(mend);
  new MutationObserver(() => {
    // The button around this link already does the same.
    each("button a[href]", (link) => link.removeAttribute("href"));
    each(".examples-select select:not([aria-label])", (list) => list.setAttribute("aria-label", "Example"));
    each("pre.microlight:not([tabindex])", (code) => (code.tabIndex = 0));
  }).observe(root, { childList: true, subtree: true });
}
