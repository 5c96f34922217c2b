// Paper cannot be unfolded, so every section is opened for printing, and closed again after it.
let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  folded.forEach((section) => (section.open = true));
});
addEventListener("afterprint", () => folded.forEach((section) => (section.open = false)));
