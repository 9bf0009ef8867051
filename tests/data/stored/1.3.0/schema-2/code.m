% wavelengths=3 n=6 lambda_a=0 lambda_c=1 size=4 form=bits, one wavelength per row, one pulse per chip
wavelengths = 3;
n = 6;
C = [];
C(:,:,1) = [
  1 0 0 0 0 0;
  0 1 0 0 0 0;
  0 0 1 0 0 0;
];
C(:,:,2) = [
  0 0 1 0 0 0;
  1 0 0 0 0 0;
  0 0 0 1 0 0;
];
C(:,:,3) = [
  0 0 0 1 0 0;
  1 0 0 0 0 0;
  0 0 1 0 0 0;
];
C(:,:,4) = [
  0 0 0 1 0 0;
  0 0 1 0 0 0;
  1 0 0 0 0 0;
];
