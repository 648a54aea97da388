;;; For Emacs 29 or later, which has Eglot.
(define-derived-mode inet-mode prog-mode "inet" (setq-local indent-tabs-mode nil))
(add-to-list 'auto-mode-alist '("\\.\\(i\\|inet\\|fth\\|zz\\|in\\)\\'" . inet-mode))
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(inet-mode "inet" "lsp")))
(add-hook 'inet-mode-hook #'eglot-ensure)
