"use strict";

// Refuse a large file before any of it is sent. Shiny starts later, so this handler comes first.
document.addEventListener("DOMContentLoaded", () => {
  const limit = Number(document.getElementById("upload").dataset.mostBytes);
  $("#file").on("change", (event) => {
    if ([...event.target.files].some((file) => file.size > limit)) {
      Shiny.setInputValue("too_large", true, { priority: "event" });
      event.target.value = "";
      event.stopImmediatePropagation();
    }
  });
  $("#upload input[readonly]").attr("tabindex", -1); // it only shows the file's name
  new ResizeObserver(keepStep3Still).observe(document.querySelector(".keeps-focus"));
  for (const step of [showNewResults, showNewTable, restoreFocus]) {
    new MutationObserver(step).observe(document.body, { childList: true, subtree: true });
  }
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
  const { sets, thenPress } = event.currentTarget.dataset;
  for (const [id, value] of Object.entries(JSON.parse(sets))) {
    const control = document.getElementById(id);
    control[control.type === "checkbox" ? "checked" : "value"] = value;
    $(control).trigger("change");
  }
  // A button under a message goes with that message, so the focus moves to something that stays.
  if (thenPress) {
    document.getElementById(thenPress).focus();
    document.getElementById(thenPress).click();
  } else {
    event.currentTarget.closest(".keeps-focus")?.focus({ preventScroll: true });
  }
});

// A control that the server draws anew, such as the drop-down of sheets, keeps the focus.
let lastFocused = null;
document.addEventListener("focusin", (event) => (lastFocused = event.target));

function restoreFocus() {
  if (lastFocused?.id && !lastFocused.isConnected && document.activeElement === document.body) {
    document.getElementById(lastFocused.id)?.focus({ preventScroll: true });
  }
}

// The drop-down of sheets is drawn anew for each file, which must not count as a choice.
$(document).on("change", "#sheet", (event) => {
  Shiny.setInputValue("picked_sheet", event.target.value, { priority: "event" });
});

// A folded panel lists the choices in it that differ from the defaults.
$(document).on("change", "details.choices", (event) => {
  const changed = [...event.currentTarget.querySelectorAll(".shiny-bound-input")].map(changedChoice);
  event.currentTarget.querySelector(".changed").textContent = changed.filter(Boolean).join("; ");
});

function changedChoice(control) {
  const label = control.closest(".shiny-input-container").querySelector("label").textContent.trim();
  if (control.multiple) {
    const picked = control.selectize.items.map((value) => control.selectize.options[value].label);
    return picked.length ? `${label}: ${picked.join(" or ")}` : "";
  }
  if (control.type === "checkbox") return control.checked ? label : "";
  if (control.tagName === "INPUT") return control.value === control.defaultValue ? "" : `${label}: ${control.value}`;
  return control.selectedIndex > 0 ? `${label}: ${control.selectedOptions[0].text}` : "";
}

// Progress appears below these buttons, so they must not be at the foot of the screen.
$(document).on("click", "#analyse, #interpret, #shrink", (event) => {
  event.currentTarget.scrollIntoView({ block: "center" });
});

// Shiny's own outputs have no box to scroll to, so the server marks an element within them.
function showNewResults() {
  for (const element of document.querySelectorAll("[data-show]")) {
    element.removeAttribute("data-show");
    element.scrollIntoView();
  }
}

// On a small screen, a table that has just been given would arrive out of sight.
function showNewTable() {
  const table = document.querySelector("[data-new-table='']");
  if (!table) return;
  table.dataset.newTable = "seen";
  if (document.activeElement.matches("#file, #use_example, #use_pasted")) {
    table.scrollIntoView({ block: "nearest" });
  }
}

// A choice in step 3 can change the height of step 2, which must not move the control in use.
let step3Top = null;
$(document).on("shiny:value", "#reading", () => {
  const control = document.activeElement;
  step3Top = control.closest("#row_controls") ? control.getBoundingClientRect().top : null;
});

function keepStep3Still() {
  if (step3Top !== null && document.activeElement.closest("#row_controls")) {
    const top = document.activeElement.getBoundingClientRect().top - step3Top;
    scrollBy({ top, behavior: "instant" });
  }
  step3Top = null;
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
