// A click on a figure opens it larger, and the next click or Escape closes it.
document.addEventListener("click", ({ target }) => {
  if (!target.matches("article img") || target.closest("a")) return;
  const dialog = Object.assign(document.createElement("dialog"), { className: "enlarged" });
  dialog.append(Object.assign(new Image(), { src: target.src, alt: target.alt }));
  dialog.onclick = () => dialog.close();
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
});
