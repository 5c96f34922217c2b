"use strict";

// A column may have a hundred thousand values, which would freeze a drop-down. So the hint below a
// filter carries them all, and the drop-down gets only the first that match what has been typed.
function offerValues(filter) {
  const picker = filter.querySelector("select[multiple]").selectize;
  const hint = filter.querySelector("[data-values]");
  const typed = picker.$control_input.val().trim().toLowerCase();
  const choices = $(hint).data("values") ?? []; // jQuery parses them once
  const matches = choices.filter(([value, label]) => {
    return label.toLowerCase().includes(typed) && !picker.items.includes(value);
  });
  const exact = matches.filter(([, label]) => label.toLowerCase() === typed);

  for (const value of Object.keys(picker.options)) {
    if (!picker.items.includes(value)) picker.removeOption(value, true);
  }
  for (const [value, label] of [...exact, ...matches.slice(0, hint?.dataset.mostListed)]) {
    picker.addOption({ value, label });
  }
  picker.refreshOptions(picker.isFocused);
}

$(document).on("focusin input", ".filter .selectize-input input", (event) => {
  offerValues(event.target.closest(".filter"));
  event.target.closest(".selectize-control").scrollIntoView({ block: "nearest" }); // with its list
});

// The values may arrive after the user has reached the drop-down.
function offerNewValues() {
  for (const hint of document.querySelectorAll("[data-values][data-new]")) {
    hint.removeAttribute("data-new");
    offerValues(hint.closest(".filter"));
  }
}

document.addEventListener("DOMContentLoaded", () => {
  new MutationObserver(offerNewValues).observe(document.body, { childList: true, subtree: true });
});

$(document).on("change", ".filter select[multiple]", (event) => {
  offerValues(event.target.closest(".filter"));
});

// Values that were picked for one column mean nothing in another.
$(document).on("change", ".filter [id$=_column]", (event) => {
  const filter = event.target.closest(".filter");
  filter.querySelector("select[multiple]").selectize.clear();
  $(filter).find("[id$=_number]").val("").trigger("change");
});

// A relation hides either the values or the number, which must not linger in the panel's summary.
$(document).on("change", ".filter [id$=_relation]", (event) => {
  const filter = event.target.closest(".filter");
  if (["=", "!="].includes(event.target.value)) {
    $(filter).find("[id$=_number]").val("").trigger("change");
  } else {
    filter.querySelector("select[multiple]").selectize.clear();
  }
});
