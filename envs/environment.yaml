# For --software-deployment-method conda. The versions are those of requirements.lock.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - joblib==1.6.0
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - python-flint==0.9.0
      - scipy==1.17.1
      - threadpoolctl==3.8.0
      - tqdm==4.70.2
