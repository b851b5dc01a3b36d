function dump_cases(list, folder)
% Loads each case named in the file `list` with MATPOWER's loadcase. The k-th case's numeric fields go to
% folder/k.bin as doubles, row by row, and its names and the shapes of those fields to folder/k.json.
files = strsplit(strtrim(fileread(list)), "\n");
for k = 1:numel(files)
  mpc = loadcase(files{k});
  index = struct('tables', {{}}, 'cells', struct());
  out = fopen(fullfile(folder, sprintf('%d.bin', k)), 'w');
  for field = fieldnames(mpc)'
    value = mpc.(field{1});
    if isnumeric(value)
      index.tables{end + 1} = struct('name', field{1}, 'rows', rows(value), 'columns', columns(value));
      fwrite(out, value', 'double', 0, 'ieee-le');
    elseif iscell(value)
      index.cells.(field{1}) = cellfun(@as_text, reshape(value', 1, []), 'UniformOutput', false);
    end
  end
  fclose(out);
  out = fopen(fullfile(folder, sprintf('%d.json', k)), 'w');
  fputs(out, jsonencode(index));
  fclose(out);
  [~, name] = fileparts(files{k});
  clear(name);
end
disp('null');
end

function text = as_text(value)
text = value;
if isnumeric(value)
  text = sprintf('%.17g', value);
end
end
