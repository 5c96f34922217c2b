"use strict";

// Refuse a large file before any of it is sent. Shiny starts later, so this handler comes first.
document.addEventListener("DOMContentLoaded", () => {
  const limit = Number(document.getElementById("upload").dataset.mostBytes);
  $("#file").on("change", (event) => {
    const isTooLarge = [...event.target.files].some((file) => file.size > limit);
    document.getElementById("too-large").hidden = !isTooLarge;
    if (isTooLarge) {
      event.target.value = "";
      event.stopImmediatePropagation();
    }
  });
});

// The box must not go on naming a file that is no longer in use.
$(document).on("click", "#use_example, #use_pasted", () => {
  $("#upload input").val("");
  $("#file_progress").css("visibility", "hidden");
});

// Some buttons set drop-downs.
$(document).on("click", "[data-sets]", (event) => {
  for (const [id, value] of Object.entries(JSON.parse(event.currentTarget.dataset.sets))) {
    $(document.getElementById(id)).val(value).trigger("change");
  }
});

// The drop-down of sheets is drawn anew for each file, which must not count as a choice.
$(document).on("change", "#sheet", (event) => {
  Shiny.setInputValue("picked_sheet", event.target.value, { priority: "event" });
});

$(document).on("shiny:value", (event) => {
  if (event.name === "headline" && event.value) {
    requestAnimationFrame(() => event.target.scrollIntoView({ behavior: "smooth" }));
  }
});

// The page has shown the report's opening already. The rest gets all the height that it needs.
function fitReport(frame) {
  const report = frame.contentDocument;
  if (!report.querySelector("main")) return;
  report.querySelector("header").hidden = true;
  report.querySelector("main").style.padding = "0";
  const fit = () => (frame.style.height = `${report.documentElement.offsetHeight + 2}px`);
  new ResizeObserver(fit).observe(report.documentElement);
}
