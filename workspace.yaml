load_from:
  - python_module: spc_assets.definitions
