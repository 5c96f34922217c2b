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
  new MutationObserver(showNewResults).observe(document.body, { childList: true, subtree: true });
});

// The box must not go on naming a file that is no longer in use.
$(document).on("click", "#use_example, #use_pasted", () => {
  $("#upload input").val("");
  $("#file_progress").css("visibility", "hidden");
});

$(document).on("click", "#open-paste", () => {
  $("#pasted").closest("details").prop("open", true);
  $("#pasted").trigger("focus");
});

// Some buttons set controls.
$(document).on("click", "[data-sets]", (event) => {
  for (const [id, value] of Object.entries(JSON.parse(event.currentTarget.dataset.sets))) {
    const control = document.getElementById(id);
    control[control.type === "checkbox" ? "checked" : "value"] = value;
    $(control).trigger("change");
  }
});

// The drop-down of sheets is drawn anew for each file, which must not count as a choice.
$(document).on("change", "#sheet", (event) => {
  Shiny.setInputValue("picked_sheet", event.target.value, { priority: "event" });
});

// A folded panel lists the choices in it that differ from the defaults.
$(document).on("change", "details.choices", (event) => {
  const changed = [...event.currentTarget.querySelectorAll("select, input")].map(changedChoice);
  event.currentTarget.querySelector(".changed").textContent = changed.filter(Boolean).join("; ");
});

function changedChoice(control) {
  const label = control.labels[0].textContent.trim();
  if (control.type === "checkbox") return control.checked ? label : "";
  if (control.tagName === "INPUT") return control.value === control.defaultValue ? "" : `${label}: ${control.value}`;
  return control.selectedIndex > 0 ? `${label}: ${control.selectedOptions[0].text}` : "";
}

// Progress appears below these buttons, so they must not be at the foot of the screen.
$(document).on("click", "#analyse, #interpret", (event) => {
  event.currentTarget.scrollIntoView({ block: "center" });
});

// Shiny's own outputs have no box to scroll to, so the server marks an element within them.
function showNewResults() {
  for (const element of document.querySelectorAll("[data-show]")) {
    element.removeAttribute("data-show");
    element.scrollIntoView();
  }
}

$(document).on("shiny:disconnected", () => {
  document.getElementById("stopped").hidden = false;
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
