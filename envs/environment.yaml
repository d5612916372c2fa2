# For --software-deployment-method conda. The versions are those of requirements.lock.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - matplotlib==3.11.2
      - networkx==3.6.1
      - numpy==2.4.6
      - pandas==3.1.2
      - python-flint==0.9.0
      - scipy==1.17.1
