# Brings settings and boot order into line with policy.fwsh, on hosts that have fwsh and share one BIOS version.
# A host whose certificates are out of date fails, since fwsh cannot mend them.
#
#   ansible-playbook -i hosts playbook.yml -e fwsh_catalog=bios.ifr.txt            # store them
#   ansible-playbook -i hosts playbook.yml -e fwsh_catalog=bios.ifr.txt --check    # only report drift
- name: Apply the firmware policy
  hosts: all
  become: true
  gather_facts: false
  vars:
    fwsh_command: [fwsh]
    fwsh_backend: efivarfs
    fwsh_policy: policy.fwsh
    fwsh_includes: [settings.fwsh, boot.fwsh, certificates.fwsh]

  tasks:
    - name: Make a scratch folder
      ansible.builtin.tempfile:
        state: directory
      register: scratch
      check_mode: false
      changed_when: false

    - name: Run the policy against the catalog
      block:
        - name: Copy them to the host
          ansible.builtin.copy:
            src: "{{ item.value }}"
            dest: "{{ scratch.path }}/{{ item.key }}"
            mode: "0600"
          loop: "{{ {'policy.fwsh': fwsh_policy, 'catalog': fwsh_catalog} | combine(dict(fwsh_includes | map('basename') | zip(fwsh_includes))) | dict2items }}"
          check_mode: false
          changed_when: false

        - name: Store the settings that differ
          vars:
            mode: "{{ '--check' if ansible_check_mode else '--write' }}"
            events: "{{ result.stdout_lines | map('from_json') | list }}"
            summary: "{{ events | selectattr('kind', 'eq', 'summary') | list }}"
            errors: "{{ events | selectattr('kind', 'eq', 'error') | list }}"
          ansible.builtin.command:
            argv: "{{ fwsh_command + ['--backend', fwsh_backend, '--catalog', 'catalog', '--json', mode, 'run', 'policy.fwsh'] }}"
            chdir: "{{ scratch.path }}"
          register: result
          check_mode: false
          changed_when: summary | selectattr('changed') | list | length > 0
          # Under --check, exit code 1 without an error means drift.
          failed_when: result.rc not in ([0, 1] if ansible_check_mode and summary and not errors else [0])
          notify: Ask for a reboot

      always:
        - name: Remove the scratch folder
          ansible.builtin.file:
            path: "{{ scratch.path }}"
            state: absent
          check_mode: false
          changed_when: false

  handlers:
    - name: Ask for a reboot
      ansible.builtin.debug:
        msg: The firmware reads its settings at boot. Reboot, then run with --check to see that they lasted.
